-- { users { friends { id } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce((+ users_6."id")::text, 'null')
     from (
       select users_5."id" as key_0
       from (
         select "user_id", "friend_id", "since", 0 as joinery_mirrored
         from "public"."friendships"
         union all
         select "friend_id", "user_id", "since", 1
         from "public"."friendships"
         where not ("user_id" = "friend_id")) friendships_4
        cross join "public"."users" users_5
       where friendships_4."user_id" = users_page_2.id_1 and users_5."id" = friendships_4."friend_id" and users_5."deleted_at" is null
       group by 1) users_keys_3
      cross join lateral (select users_6."id" from "public"."users" users_6 where users_6."id" = users_keys_3.key_0 offset 0) users_6
     order by users_6."id" limit 100001),
    ',') || ']' as v
  from (
    select users_1."id" as sort_0, users_1."id" as id_1 from "public"."users" users_1 where users_1."deleted_at" is null order by 1
    limit 100001) users_page_2
  order by users_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(users_6.`id`, 'null')), ',')
       order by users_6.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select users_5.`id` as key_0
     from (
       select `user_id`, `friend_id`, `since`, 0 as joinery_mirrored
       from `friendships`
       union all
       select `friend_id`, `user_id`, `since`, 1
       from `friendships`
       where not (`user_id` = `friend_id`)) friendships_4
      cross join `users` users_5
     where friendships_4.`user_id` = users_page_2.id_1 and users_5.`id` = friendships_4.`friend_id` and users_5.`deleted_at` is null
     group by 1) users_keys_3
    straight_join `users` users_6
   where users_6.`id` = users_keys_3.key_0)) as v
from (
  select users_1.`id` as sort_0, users_1.`id` as id_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
order by users_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(
       concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(users_8.`id`, 'null')), ',')
       order by users_8.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select users_5.`id` as origin_0, users_7.`id` as key_0
     from (
       select distinct users_page_2.id_1 as key_0
       from (
         select users_1.`id` as sort_0, users_1.`id` as id_1
         from `users` users_1
         where users_1.`deleted_at` is null
         order by users_1.`id` limit 100001) users_page_2) users_origins_4
      straight_join `users` users_5
      cross join (
       select `user_id`, `friend_id`, `since`, 0 as joinery_mirrored
       from `friendships`
       union all
       select `friend_id`, `user_id`, `since`, 1
       from `friendships`
       where not (`user_id` = `friend_id`)) friendships_6
      cross join `users` users_7
     where
      users_5.`id` = users_origins_4.key_0 and friendships_6.`user_id` = users_5.`id` and users_7.`id` = friendships_6.`friend_id`
      and users_7.`deleted_at` is null
     group by 1, 2) users_keys_3
    straight_join `users` users_8
   where users_keys_3.origin_0 = users_page_2.id_1 and users_8.`id` = users_keys_3.key_0)) as v
from (
  select users_1.`id` as sort_0, users_1.`id` as id_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
order by users_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(users_6."id" as text)), ',' order by users_6."id"), '') || ']'
    from (
      select users_5."id" as key_0
      from (
        select "user_id", "friend_id", "since", 0 as joinery_mirrored
        from "friendships"
        union all
        select "friend_id", "user_id", "since", 1
        from "friendships"
        where not ("user_id" = "friend_id")) friendships_4
       cross join "users" users_5
      where
       (random() & 255 or joinery_tick (friendships_4."user_id")) and friendships_4."user_id" = users_page_2.id_1
       and (random() & 255 or joinery_tick (users_5."id")) and users_5."id" = friendships_4."friend_id" and users_5."deleted_at" is null
      group by 1) users_keys_3
     cross join "users" users_6
    where users_6."id" = users_keys_3.key_0) as v
  from (
    select users_1."id" as sort_0, users_1."id" as id_1
    from "users" users_1
    where (random() & 255 or joinery_tick (users_1."id")) and users_1."deleted_at" is null
    order by users_1."id" limit 100001) users_page_2
  order by users_page_2.sort_0 limit -1 offset 0) r;
